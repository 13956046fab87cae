// Draws the ratios of a run as an SVG dot plot with ECharts, for `--chart`.
import { init } from 'echarts';
import { engineNames } from '../engines/index.js';
import type { ResultRow, Run } from './results.js';

// Okabe and Ito's colours, with a shape each, so that no peer is told apart by hue alone.
const MARKS = [
  { color: '#0072b2', symbol: 'circle' },
  { color: '#e69f00', symbol: 'diamond' },
  { color: '#009e73', symbol: 'triangle' },
  { color: '#cc79a7', symbol: 'rect' },
  { color: '#d55e00', symbol: 'arrow' },
];
const INK = '#24292f';
const ROW_HEIGHT = 22;

interface Range {
  min: number;
  max: number;
}

/** Plots each peer's figure divided by Bowler's. Returns undefined if the run has no ratio. */
export function drawChart({ results, machine, folder }: Run): string | undefined {
  const rows = results.filter((row) => !row.firstRun && Object.keys(row.ratios).length > 0);
  if (rows.length === 0) return undefined;
  const chart = init(null, null, { renderer: 'svg', ssr: true, width: 860, height: 150 + rows.length * ROW_HEIGHT });
  chart.setOption({
    animation: false,
    // An image can't see the page's theme, so it brings its own background.
    backgroundColor: '#ffffff',
    title: {
      text: "Each peer's time (or memory) as a multiple of Bowler's",
      subtext: `Right of the line, Bowler is ahead. ${machine.cpu}, Node ${machine.node}`,
      left: 16,
      top: 10,
      textStyle: { color: INK, fontSize: 16 },
      subtextStyle: { color: INK },
    },
    legend: { top: 68, left: 16, textStyle: { color: INK } },
    grid: { top: 110, bottom: 40, left: 230, right: 40 },
    xAxis: {
      type: 'log',
      min: ({ min }: Range) => 10 ** Math.floor(Math.log10(Math.min(min, 0.99))),
      max: ({ max }: Range) => 10 ** Math.ceil(Math.log10(Math.max(max, 1.01))),
      axisLabel: { color: INK, formatter: '{value}×' },
    },
    yAxis: {
      type: 'category',
      inverse: true,
      data: rows.map((row) => `${row.workload === 'folder' ? folder : row.workload}: ${row.case}`),
      axisLabel: { color: INK, interval: 0 },
      axisLine: { show: false },
      splitArea: { show: true, interval: 0, areaStyle: { color: ['#f3f5f7', 'transparent'] } },
    },
    series: seriesOf(rows),
  });
  const svg = chart.renderToSVGString();
  chart.dispose();
  return svg;
}

/** Returns a series of dots for each peer. The first also carries the vertical line that stands for Bowler. */
function seriesOf(rows: ResultRow[]): object[] {
  const series = engineNames
    .filter((engine) => engine !== 'bowler')
    .map((peer, index) => ({
      name: peer,
      type: 'scatter',
      ...MARKS[index],
      symbolSize: 11,
      data: rows.flatMap((row, position) => (row.ratios[peer] ? [[1 / row.ratios[peer].value, position]] : [])),
    }))
    .filter(({ data }) => data.length > 0);
  const markLine = {
    symbol: 'none',
    data: [{ xAxis: 1 }],
    lineStyle: { color: INK, type: 'solid' },
    label: { formatter: 'Bowler', position: 'start', color: INK },
  };
  return [{ ...series[0], markLine }, ...series.slice(1)];
}
