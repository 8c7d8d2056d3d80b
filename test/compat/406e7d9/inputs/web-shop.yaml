# A web shop: a pool of web servers in front of a database, and an outside payment service.
# Times are in seconds. The network has a product form, so `pdes solve` answers it too.
version: 1

parameters:
  rate: 40       # requests a second
  buyers: 0.1    # the share of them that place an order
  webs: 3

classes: [browse, buy]

stations:
  visitors:
    type: source
    classes:
      browse: {rate: rate * (1 - buyers)}
      buy: {rate: rate * buyers}
    delay: 0.02
    to: web

  web:
    count: webs
    discipline: ps
    service: {lognormal: {mean: 0.03, cv: 1.5}}
    to: {database: 0.4, done: 0.6}
    classes:
      buy:
        service: {lognormal: {mean: 0.06, cv: 1}}
        to: {database: 0.6, payment: 0.4}

  database:
    servers: 2
    service: {exponential: 0.04}
    to: {web: 0.5, done: 0.5}
    classes:
      buy: {to: web}

  payment:
    type: delay
    service: {gamma: {mean: 0.5, cv: 0.5}, shift: 0.1}
    to: done

  done: sink
