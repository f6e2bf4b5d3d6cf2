"""The pages and exports that present a fit and its findings."""
