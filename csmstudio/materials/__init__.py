"""Materials: their inputs, stress-strain models and the grade library."""
