# Callers hang up after two minutes on average, and half of those who are told that four or more are
# ahead of them do so at once. The aim is to answer within 20 seconds. Times are in minutes.
version: 1

parameters:
  agents: 10

stations:
  calls: {type: source, rate: 2.2, to: desk}
  desk:
    servers: agents
    service: {exponential: 4}
    patience: {exponential: 2}
    balk: {4: 0.5}
    target: 1/3
    to: done
  done: sink
