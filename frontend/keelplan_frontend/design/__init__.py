"""The look that pages, charts and reports share: colours, formats and the chart theme."""
