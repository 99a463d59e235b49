"""How much the product itself simulates in a cell."""


def effort(draw, replicates):
    """The product's defaults, or fewer replicates to save time. Those need a new seed for each sample: under one
    seed their simulation error would be the same in all, and would pass for a bias."""
    return {"replicates": replicates, "seed": int(draw.integers(2**31))} if replicates else {}
