"""Data from other programs and for them: uploads, templates, archives and published workbooks."""
