"""Functions from a result to a Plotly figure, as the plain dict that `go.Figure` also accepts."""
