'use strict';
// Draws each Chart of the page. Users' text reaches only the canvas, never the page's HTML.
(function () {
  const BLUE = '#2166ac';
  const ORANGE = '#e08214';
  const VIRIDIS = ['#440154', '#3b528b', '#21918c', '#5ec962', '#fde725'];
  const STYLES = {
    LINE: { type: 'line', showSymbol: false, color: BLUE },
    STEPS: { type: 'line', symbol: 'circle', symbolSize: 5, color: BLUE },
    SECOND_LINE: { type: 'line', showSymbol: false, color: ORANGE },
    FAINT_LINE: { type: 'line', showSymbol: false, color: '#8a96a3', lineStyle: { type: 'dashed', width: 1 } },
    FEASIBLE: { type: 'line', symbol: 'circle', symbolSize: 3, color: '#2c8a4b', lineStyle: { width: 5 }, z: 3 },
    POINTS: { type: 'scatter', symbolSize: 4, color: '#1d2733', itemStyle: { opacity: 0.55 }, z: 4 },
    SECOND_POINTS: { type: 'scatter', symbolSize: 5, color: ORANGE, itemStyle: { opacity: 0.6 } },
    BEST: { type: 'scatter', symbol: 'diamond', symbolSize: 17, color: '#d7191c', z: 9, itemStyle: { opacity: 1, borderColor: '#fff', borderWidth: 2 } },
  };

  function short(value) {
    if (typeof value !== 'number') return '';
    const size = Math.abs(value);
    const rounded = Number(value.toPrecision(4));
    return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
  }

  function axis(spec, gap) {
    const named = spec.labels.length > 0;
    return {
      type: spec.log ? 'log' : 'value', name: spec.name, nameLocation: 'middle', nameGap: gap, scale: true,
      minInterval: named ? 1 : 0, axisLine: { onZero: false }, splitLine: { lineStyle: { color: '#eef1f5' } },
      axisLabel: { hideOverlap: true, formatter: (value) => (named ? spec.labels[value] || '' : short(value)) },
    };
  }

  // A cell is [left, right, bottom, top, value].
  function cells(series) {
    const veil = series.style === 'VEIL';
    return {
      type: 'custom', name: series.name, data: series.points, color: '#d5d9de', silent: veil, z: veil ? 3 : 2, progressive: 0,
      encode: { x: [0, 1], y: [2, 3] },
      renderItem(params, api) {
        const [left, top] = api.coord([api.value(0), api.value(3)]).map(Math.round);
        const [right, bottom] = api.coord([api.value(1), api.value(2)]).map(Math.round);
        const fill = veil ? 'rgba(240, 242, 245, 0.72)' : api.visual('color');
        return { type: 'rect', shape: { x: left, y: top, width: right - left, height: bottom - top }, style: { fill } };
      },
    };
  }

  function option(chart) {
    const map = chart.series[0].style === 'CELLS';
    const result = {
      animation: false,
      grid: { left: 68, right: map ? 100 : 18, top: 46, bottom: 46 },
      legend: { top: 0, itemWidth: 14, itemHeight: 9, itemGap: 8, data: chart.series.slice(map ? 1 : 0).map((series) => series.name) },
      tooltip: { renderMode: 'richText', formatter: (item) => (item.value.length > 2 ? [item.value[4]] : item.value).map(short).join(', ') },
      xAxis: axis(chart.x, 28),
      yAxis: axis(chart.y, 52),
      series: chart.series.map((series) => (series.style in STYLES ? { ...STYLES[series.style], name: series.name, data: series.points } : cells(series))),
    };
    if (map) {
      const points = chart.series[0].points;
      const extent = (column, pick) => points.reduce((most, point) => pick(most, point[column]), points[0][column]);
      Object.assign(result.xAxis, { min: extent(0, Math.min), max: extent(1, Math.max) });
      Object.assign(result.yAxis, { min: extent(2, Math.min), max: extent(3, Math.max) });
      result.visualMap = {
        seriesIndex: 0, dimension: 4, min: extent(4, Math.min), max: extent(4, Math.max), calculable: true,
        right: 0, top: 'middle', itemHeight: 300, inRange: { color: VIRIDIS }, formatter: short,
      };
    }
    return result;
  }

  const charts = JSON.parse(document.getElementById('charts').textContent);
  document.querySelectorAll('.plot').forEach((element, index) => {
    const plot = echarts.init(element);
    plot.setOption(option(charts[index]));
    window.addEventListener('resize', () => plot.resize());
  });
  document.body.dataset.drawn = charts.length;
})();
