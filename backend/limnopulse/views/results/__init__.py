"""A site's page, its report, fingerprint and trends."""
