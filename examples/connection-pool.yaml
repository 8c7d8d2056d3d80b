# A request holds a thread from the application to its answer, and a connection while the database
# works for it. It gives up if it gets no connection in a quarter of a second. Times are in seconds.
version: 1

parameters:
  rate: 60
  threads: 16
  connections: 4

target: 0.25

stations:
  requests: {type: source, rate: rate, to: app}
  thread: {type: pool, units: threads}
  connection: {type: pool, units: connections, patience: 0.25}

  app: {holds: thread, servers: 2, discipline: ps, service: {exponential: 0.015}, to: database}
  database: {type: delay, holds: [thread, connection], service: {lognormal: {mean: 0.04, cv: 0.7}}, to: render}
  render: {type: delay, holds: thread, service: 0.02, to: done}
  done: sink
