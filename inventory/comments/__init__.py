"""Threads of comments, and their marks on other pages. `review.comments` has their own pages."""
