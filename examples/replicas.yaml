# A request goes to the gateway that answered fastest, which reads three of five replicas. It is
# done when two have answered. Times are in milliseconds.
version: 1

stations:
  requests: {type: source, rate: 0.2, to: gateway, routing: shortest-response}
  gateway: {count: 2, service: {exponential: 2 * i}, to: read}
  read: {type: fork, to: replica, choose: 3}
  replica: {count: 5, service: {lognormal: {mean: 4, cv: 1.5}}, to: agree}
  agree: {type: join, quorum: 2, to: done}
  done: sink
