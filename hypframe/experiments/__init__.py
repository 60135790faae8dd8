"""Many runs: comparisons, batches, explanations, and the documents in which they are stored.

Start with `comparing` or `batches`. Both run their jobs in `isolation`, and record them in a `journal`.
"""
