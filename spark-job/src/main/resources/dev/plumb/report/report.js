'use strict';
// Draws each Chart of the page. Users' text reaches only the canvas, never the page's HTML.
(function () {
  const BLUE = '#2166ac';
  const ORANGE = '#e08214';
  const INK = '#1d2733';
  const VIRIDIS = ['#440154', '#3b528b', '#21918c', '#5ec962', '#fde725'];
  const NARROW = 520;

  function short(value) {
    if (typeof value !== 'number') return '';
    const size = Math.abs(value);
    const rounded = Number(value.toPrecision(4));
    return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
  }

  const known = (point) => point.every((value) => value !== '-');
  const segment = ([x1, y1], [x2, y2], stroke) => ({ type: 'line', shape: { x1, y1, x2, y2 }, style: { stroke } });
  const box = ([left, top], [right, bottom], fill) => ({ type: 'rect', shape: { x: left, y: top, width: right - left, height: bottom - top }, style: { fill } });

  // A series whose draw function gives the shapes for one point.
  function custom(series, color, encode, draw, more) {
    const data = series.points.filter(known);
    return {
      type: 'custom', color, encode, data, clip: true, progressive: 0, ...more,
      renderItem: (params, api) => ({ type: 'group', children: draw(data[params.dataIndex], (x, y) => api.coord([x, y]), params, data) }),
    };
  }

  function bars(series, color, offset) {
    return custom(series, color, { x: [0, 2, 3], y: 1 }, ([value, row, lower, upper], at) => [
      box(at(0, row + offset - 0.17), at(value, row + offset + 0.17), color),
      segment(at(lower, row + offset), at(upper, row + offset), INK),
    ]);
  }

  function histogram(series, color) {
    return custom(series, color, { x: [0, 1], y: 2 }, ([left, right, height], at) => [box(at(left, height), at(right, 0), color)]);
  }

  // For each pixel along an axis: the node before it, and its share of the way to the next.
  function places(pixels, from, length, stepped) {
    return Array.from({ length }, (unused, p) => {
      let node = 0;
      while (node < pixels.length - 2 && (from + p - pixels[node + 1]) * (pixels[1] - pixels[0]) > 0) node++;
      const share = Math.min(1, Math.max(0, (from + p - pixels[node]) / (pixels[node + 1] - pixels[node])));
      return [node, stepped ? Math.round(share) : share];
    });
  }

  // Values on a grid, interpolated to one image; paint gives a value's red, green, blue and opacity.
  function surface(series, chart, paint, more) {
    const nodes = (column) => [...new Set(series.points.map((point) => point[column]))];
    const [xs, ys] = [nodes(0), nodes(1)];
    const value = (i, j) => series.points[i * ys.length + j][2];
    const mix = (one, other, share) => (share === 0 ? one : share === 1 ? other : one * (1 - share) + other * share);
    return custom({ points: [[xs[0], ys[0]]] }, '#d5d9de', { x: 0, y: 1 }, (point, at, params) => {
      const [x, y, width, height] = ['x', 'y', 'width', 'height'].map((key) => Math.max(1, Math.round(params.coordSys[key])));
      const image = Object.assign(document.createElement('canvas'), { width, height });
      const pixels = new ImageData(width, height);
      const across = places(xs.map((node) => at(node, ys[0])[0]), x, width, chart.x.stepped);
      places(ys.map((node) => at(xs[0], node)[1]), y, height, chart.y.stepped).forEach(([j, v], row) => {
        across.forEach(([i, u], column) => {
          pixels.data.set(paint(mix(mix(value(i, j), value(i + 1, j), u), mix(value(i, j + 1), value(i + 1, j + 1), u), v)), 4 * (row * width + column));
        });
      });
      image.getContext('2d').putImageData(pixels, 0, 0);
      return [{ type: 'image', style: { image, x, y, width, height } }];
    }, { silent: true, ...more });
  }

  function extent(points, column) {
    const values = points.map((point) => point[column]).filter((value) => value !== '-');
    return { min: Math.min(...values), max: Math.max(...values) };
  }

  function colours(series, chart) {
    const { min, max } = extent(series.points, 2);
    const palette = Array.from({ length: 256 }, (unused, k) => [...echarts.color.parse(echarts.color.lerp(k / 255, VIRIDIS)).slice(0, 3), 255]);
    return surface(series, chart, (value) => palette[max > min ? Math.round((255 * (value - min)) / (max - min)) : 0] || [0, 0, 0, 0], { z: 1 });
  }

  const STYLES = {
    LINE: () => ({ type: 'line', showSymbol: false, color: BLUE, z: 3 }),
    STEPS: () => ({ type: 'line', symbol: 'circle', symbolSize: 5, color: BLUE, z: 3 }),
    SECOND_LINE: () => ({ type: 'line', showSymbol: false, color: ORANGE }),
    THIRD_LINE: () => ({ type: 'line', showSymbol: false, color: '#2c8a4b' }),
    FOURTH_LINE: () => ({ type: 'line', showSymbol: false, color: '#8e44ad' }),
    FAINT_LINE: () => ({ type: 'line', showSymbol: false, color: '#8a96a3', lineStyle: { type: 'dashed', width: 1 } }),
    POINTS: () => ({ type: 'scatter', symbolSize: 4, color: INK, itemStyle: { opacity: 0.55 }, z: 4 }),
    SECOND_POINTS: () => ({ type: 'scatter', symbolSize: 5, color: ORANGE, itemStyle: { opacity: 0.6 } }),
    BEST: () => ({ type: 'scatter', symbol: 'diamond', symbolSize: 17, color: '#d7191c', z: 9, itemStyle: { opacity: 1, borderColor: '#fff', borderWidth: 2 } }),
    FRONT: () => ({ type: 'scatter', symbolSize: 10, color: BLUE, z: 4 }),
    NUMBERED: () => ({
      type: 'scatter', symbolSize: 15, color: ORANGE, z: 5, itemStyle: { opacity: 1, borderColor: '#fff' }, labelLayout: { hideOverlap: true },
      label: { show: true, fontSize: 10, color: '#000', formatter: (item) => String(item.dataIndex + 1) },
    }),
    BAND: (series) => custom(series, '#b9d0e8', { x: 0, y: [1, 2] }, (point, at, params, all) => (point !== all[0] ? [] : [{
      type: 'polygon', style: { fill: 'rgba(33, 102, 172, 0.22)' },
      shape: { points: [...all.map(([x, lower]) => at(x, lower)), ...all.map(([x, , upper]) => at(x, upper)).reverse()] },
    }]), { silent: true }),
    RANGES: (series) => custom(series, '#bfe3c9', { x: [0, 1], y: -1 }, ([from, to], at, { coordSys }) => [
      box([Math.round(at(from, 1)[0]), coordSys.y], [Math.round(at(to, 1)[0]), coordSys.y + coordSys.height], 'rgba(44, 138, 75, 0.16)'),
    ], { silent: true, z: 1 }),
    ERRORS: (series) => custom(series, '#8a96a3', { x: 0, y: 1 }, ([x, y, left, right, low, high], at) => [
      segment(at(left, y), at(right, y), '#8a96a3'), segment(at(x, low), at(x, high), '#8a96a3'),
    ], { silent: true }),
    BARS: (series) => bars(series, '#6fa3d6', -0.19),
    SECOND_BARS: (series) => bars(series, '#f0b56b', 0.19),
    HISTOGRAM: (series) => histogram(series, '#6fa3d6'),
    SECOND_HISTOGRAM: (series) => histogram(series, '#f0b56b'),
    SURFACE: colours,
    VEIL: (series, chart) => surface(series, chart, (value) => [240, 242, 245, value < 0 ? 185 : 0], { z: 2 }),
  };

  // Nothing lies between two categories, so a line becomes its points, and a band its whiskers.
  function drawn(series, chart) {
    const style = STYLES[series.style](series, chart);
    if (series.style === 'BAND' && chart.x.labels.length > 0) {
      return custom(series, '#b9d0e8', { x: 0, y: [1, 2] }, ([x, lower, upper], at) => [segment(at(x, lower), at(x, upper), BLUE)], { silent: true });
    }
    const named = chart.x.labels.length + chart.y.labels.length > 0;
    return named && style.type === 'line' ? { type: 'scatter', symbolSize: 8, color: style.color, z: 3 } : style;
  }

  function axis(spec, gap) {
    const named = spec.labels.length > 0;
    return {
      type: spec.log ? 'log' : 'value', name: spec.name, nameLocation: 'middle', nameGap: gap, scale: true,
      minInterval: named ? 1 : 0, axisLine: { onZero: false }, splitLine: { lineStyle: { color: '#eef1f5' } },
      axisLabel: { hideOverlap: true, formatter: (value) => (named ? spec.labels[value] || '' : short(value)) },
    };
  }

  function note(chart, item) {
    const series = chart.series[item.seriesIndex];
    return series && series.notes.length > 0 ? series.notes[item.dataIndex] : item.value.map(short).join(', ');
  }

  // A map's colours get a scale, and an unseen point at each node gives its value on hovering.
  function addScale(result, chart, narrow) {
    const { points } = chart.series[0];
    [result.xAxis, result.yAxis].forEach((one, column) => {
      const { min, max } = extent(points, column);
      const margin = [chart.x, chart.y][column].labels.length > 0 ? 0.5 : 0;
      Object.assign(one, { min: min - margin, max: max + margin, splitLine: { show: false } });
    });
    result.series.push({ type: 'scatter', data: points.filter(known), symbol: 'rect', symbolSize: 14, itemStyle: { opacity: 0 }, progressive: 0, z: 3 });
    const range = extent(points, 2);
    result.visualMap = {
      ...range, seriesIndex: result.series.length - 1, dimension: 2, inRange: { color: VIRIDIS }, text: [short(range.max), short(range.min)], hoverLink: false,
      ...(narrow ? { orient: 'horizontal', left: 'center', bottom: 0, itemWidth: 12 } : { right: 0, top: 'middle', itemHeight: 300 }),
    };
    Object.assign(result.grid, narrow ? { bottom: 76 } : { right: 76 });
  }

  function option(chart, narrow) {
    const first = chart.series[0].style;
    const result = {
      animation: false,
      grid: { left: 68, right: 18, top: 46, bottom: 46 },
      legend: { top: 0, itemWidth: 14, itemHeight: 9, itemGap: 8, data: chart.series.slice(first === 'SURFACE' ? 1 : 0).map((series) => series.name) },
      tooltip: { renderMode: 'richText', confine: true, formatter: (item) => note(chart, item) },
      xAxis: axis(chart.x, 28),
      yAxis: axis(chart.y, 54),
      series: chart.series.map((series) => ({ name: series.name, data: series.points, ...drawn(series, chart) })),
    };
    if (first === 'SURFACE') addScale(result, chart, narrow);
    // ECharts would widen a log axis of small numbers by many decades.
    [result.xAxis, result.yAxis].forEach((one, column) => {
      if (first !== 'FRONT' || one.type !== 'log') return;
      const { min, max } = extent(chart.series[0].points, column);
      Object.assign(one, { min: 10 ** Math.floor(Math.log10(min)), max: 10 ** Math.ceil(Math.log10(max)), splitNumber: 10 });
    });
    if (first === 'HISTOGRAM') result.yAxis.min = 0;
    if (first === 'BARS') {
      result.xAxis.min = 0;
      result.grid.left = 96;
      result.yAxis = { type: 'value', inverse: true, min: -1, max: chart.y.labels.length, interval: 1, splitLine: { show: false }, axisTick: { show: false },
        axisLabel: { width: 86, overflow: 'truncate', formatter: (row) => chart.y.labels[row] || '' } };
    }
    return result;
  }

  const charts = JSON.parse(document.getElementById('charts').textContent);
  document.querySelectorAll('.plot').forEach((element, index) => {
    const plot = echarts.init(element);
    const draw = () => plot.setOption(option(charts[index], element.clientWidth < NARROW), true);
    draw();
    window.addEventListener('resize', () => {
      plot.resize();
      draw();
    });
  });
  document.body.dataset.drawn = charts.length;
})();
