"""The oxygen flux of the sediment by eddy covariance, and the footprint that it comes from."""
