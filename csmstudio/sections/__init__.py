"""Cross-sections: shapes, outlines, properties and mid-line models."""
