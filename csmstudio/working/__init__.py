"""Terms, steps, references, figures and the Result: what a calculation leaves behind."""
