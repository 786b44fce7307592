"""The gettext catalogues, one for each language, and what reads them and keeps them up to date."""
