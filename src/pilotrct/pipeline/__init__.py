"""What a cached build needs: a checked config, fingerprints, job logs and provenance."""
