# Pallets of four parts come to two presses. Each fails by itself, and its part is finished on the
# next press that is free. Times are in minutes.
version: 1

parameters:
  repair: 15

stations:
  pallets: {type: source, rate: 0.1, batch: 4, to: press}
  press:
    servers: 2
    service: {uniform: {min: 2, max: 4}}
    breakdowns: {uptime: {exponential: 120}, repair: {erlang: {phases: 2, mean: repair}}}
    to: done
  done: sink
