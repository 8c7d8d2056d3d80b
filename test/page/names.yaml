# Names that are markup to a browser, to Graphviz or to gnuplot, and wide ones.
version: 1
classes: ["<b>&amp;", 常連客]
stations:
  入口: {type: source, classes: {"<b>&amp;": {rate: 0.1}, 常連客: {rate: 0.1}}, to: "<script>alert(1)</script>"}
  "<script>alert(1)</script>": {service: {exponential: 1}, to: "\"]; x [URL=\"\\N"}
  "\"]; x [URL=\"\\N": {service: {exponential: 1}, to: "`touch run`' --> </svg>"}
  "`touch run`' --> </svg>": {service: {exponential: 1}, to: 受付窓口}
  受付窓口: {service: {exponential: 2}, to: 出口}
  出口: sink
