"""Second-order inelastic analysis of plane frames with CSM strain limits."""
