"""The manual in docs/, as pages of the product, and its search."""
