"""The method that solves a semidefinite model, and refines it by cuts and by blocks."""
