# BÜ 3 Beethovenstraße, after its operating instructions. Side a is Rathenow.
crossings:
  bue3:
    name: BÜ 3 Beethovenstraße
    lights: {yellow: GPIO17, red: [GPIO27, GPIO22]}
    red_proof: {north: virtual, south: virtual}
    bell: GPIO23
    bell_until: release
    barriers:
      north: {servo: pca/0, open: 1000us, closed: 2000us}
      south: {servo: pca/1, open: 1000us, closed: 2000us}
    signals:
      us1: {type: bue, lamp: pca/4, track: main, side: a}
      us2: {type: bue, lamp: pca/5, track: main, side: b}
    tracks:
      main: {approach_a: GPIO5, road_a: GPIO6, road_b: GPIO13, approach_b: GPIO19}
    keys:
      ut2: {type: ut, input: GPIO20, lamp: pca/6, track: main, side: b}
      et2: {type: et, input: GPIO21, track: main, side: b}
