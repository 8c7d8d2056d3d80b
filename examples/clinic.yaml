# One morning at a clinic: it opens empty, gives out 60 tickets to people who come alone or in twos
# and threes, and works until the last has left. A patient keeps a room from the nurse to the doctor.
# Times are in minutes.
version: 1

parameters:
  rooms: 4

periods: {every: 60, until: 360}

stations:
  door: {type: source, rate: 0.18, batch: {1: 0.7, 2: 0.2, 3: 0.1}, jobs: 60, to: nurse}
  room: {type: pool, units: rooms, target: 15}
  nurse: {holds: room, service: {erlang: {phases: 3, mean: 3}}, to: doctor}
  doctor: {holds: room, servers: 2, service: {lognormal: {mean: 7, cv: 0.5}}, to: home}
  home: sink
