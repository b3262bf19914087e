"""From lives to a model: priors, the regression, the search and what it reports."""
