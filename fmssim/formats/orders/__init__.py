"""Order lists: what is to be made, how many, and by when."""
