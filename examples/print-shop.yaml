# Orders are printed shortest first, and then bound and packed. Times are in minutes.
version: 1

stations:
  orders: {type: source, rate: 0.12, to: press}
  press:
    discipline: sjf
    service: {empirical: {values: [2, 10, 30], probabilities: [0.7, 0.2, 0.1]}}
    to: binding
  binding: {service: {triangular: {min: 2, mode: 4, max: 12}}, to: packing}
  packing: {service: {normal: {mean: 3, sd: 1}}, to: done}
  done: sink
