"""Plotly figures, built once for the dashboard and the reports."""
