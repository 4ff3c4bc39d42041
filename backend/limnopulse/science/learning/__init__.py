"""What a site's own weeks tell of it, read from the oxygen in all its sensed water at once.

Transport between layers cancels in that sum, so nothing learnt here rests on an assumed diffusion.
"""
