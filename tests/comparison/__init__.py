"""The seeded calls that compare_builds.py makes, and the differences that it allows."""
