"""The lessons in JupyterLite, where Python runs in the reader's browser."""
