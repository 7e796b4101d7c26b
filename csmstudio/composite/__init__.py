"""A steel beam under a concrete slab, in sagging."""
