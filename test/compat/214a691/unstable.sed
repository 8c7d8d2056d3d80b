# What the programs print about how a run went, which any release may change.
s/, [0-9]+ (nulls|rescues)/, some \1/g
s/^(wishful:) .*(its bound is too high)$/\1 \2/
