"""The whole jobs: each calls the steps in their order."""
