# A day at a call centre, again and again: the calls in an hour and the agents on duty come from a
# spreadsheet. Times are in minutes.
version: 1

templates:
  day: &day {file: shifts.csv, from: time, unit: minutes, repeat: 24 * 60}

stations:
  calls: {type: source, rate: {<<: *day, column: calls, scale: 1/60}, to: desk}
  desk:
    servers: {<<: *day, column: agents}
    service: {exponential: 4}
    target: 1/3
    to: done
  done: sink
