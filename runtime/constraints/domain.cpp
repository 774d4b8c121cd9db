// The domain of a variable.
