# The crossing of a signal decoder, with So 16 signals and no detectors.
# Layout software sends its aspect numbers to crossing/bue/command: 16 or 1 closes, 0 opens.
mqtt: {host: localhost}
crossings:
  bue:
    name: Haltlichtanlage mit So 16
    red_while_opening: true
    lights: {yellow: GPIO17, red: GPIO27}
    barriers:
      north: {servo: pca/0, open: 1300us, closed: 1700us}
      south: {servo: pca/1, open: 1300us, closed: 1700us}
    signals:
      so16: {type: so16, lamp: pca/4, marker: pca/5, side: a}
    keys:
      by_hand: {type: toggle, input: GPIO20, lamp: GPIO21}
    boards:
      warntafel: {type: so15, side: a}
