"""What a cached build needs: a checked config, fingerprints, safe files and a manifest."""
