"""Each oxygen sensor's gain and drift, from readings taken by hand."""
