"""Machine learning on class numbers of real quadratic fields."""
