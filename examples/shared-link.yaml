# Video gets three parts of a link and backups one, while both are there. The disk behind it
# works faster with more requests to sort. Times are in seconds.
version: 1

classes: [video, backup]

stations:
  clients:
    type: source
    to: link
    classes: {video: {rate: 4}, backup: {rate: 1}}
  link:
    discipline: gps
    to: disk
    classes:
      video: {service: {exponential: 0.1}, weight: 3}
      backup: {service: {exponential: 0.4}}
  disk:
    service: {exponential: 0.25}
    service-at-load: {3: {exponential: 0.15}, 8: {exponential: 0.1}}
    to: done
  done: sink
