# One server, Poisson arrivals and exponential service: the M/M/1 queue.
# Its mean response time is 1 / (1 - load).
version: 1
parameters:
  load: 0.8
stations:
  arrivals: {type: source, rate: load, to: server}
  server: {service: {exponential: 1}, to: done}
  done: sink
