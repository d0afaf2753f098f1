"""Pictures, HTML pages, tables and exports."""
