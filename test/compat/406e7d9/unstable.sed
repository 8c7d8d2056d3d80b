# What the programs print about how a run went, which any release may change.
