"""Training, evaluation, the corpora and the experiments on them."""
