package api

import (
	"context"
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// metrics are one server's own. Their labels come from the table, so no client can make them grow.
type metrics struct {
	registry *prometheus.Registry
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
}

func newMetrics(s *Server) *metrics {
	m := &metrics{
		registry: prometheus.NewRegistry(),
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "keytrail_http_requests_total", Help: "Requests that have ended.",
		}, []string{"method", "route", "status"}),
		seconds: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "keytrail_http_request_duration_seconds", Help: "How long requests took.",
			Buckets: []float64{.0005, .001, .002, .005, .01, .02, .05, .1, .25, 1, 5, 30},
		}, []string{"method", "route"}),
	}
	m.registry.MustRegister(m.requests, m.seconds, state{s},
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

func (m *metrics) observe(r route, status int, took time.Duration) {
	m.requests.WithLabelValues(r.method, r.path, strconv.Itoa(status)).Inc()
	m.seconds.WithLabelValues(r.method, r.path).Observe(took.Seconds())
}

func (m *metrics) handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

// state reports the lanes and the database as they are at a scrape.
type state struct{ server *Server }

func (state) Describe(chan<- *prometheus.Desc) {}

func (s state) Collect(out chan<- prometheus.Metric) {
	gauge := func(name, help string, value int64, labels prometheus.Labels) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("keytrail_"+name, help, nil, labels), prometheus.GaugeValue, float64(value))
	}
	for name, q := range s.server.lanes {
		gauge("requests_running", "Requests that hold a place in a lane.", int64(len(q.places)), prometheus.Labels{"lane": string(name)})
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	stats, err := s.server.db.Stats(ctx)
	if err != nil {
		return // the other metrics matter most when the database is in trouble
	}
	gauge("problems", "What is wrong now, such as a full disk. /readyz says what.", int64(len(stats.Problems)), nil)
	gauge("triples", "Distinct triples.", int64(stats.Triples), nil)
	gauge("nodes", "Subjects and objects.", int64(stats.Nodes), nil)
	gauge("paths", "Stored paths.", int64(stats.Paths), nil)
	gauge("templates", "Templates in use.", int64(stats.Templates), nil)
	gauge("sources", "Files, and the API if it states anything.", int64(stats.Sources), nil)
	gauge("generation", "The latest generation.", int64(stats.Generation), nil)
	gauge("disk_bytes", "The size of the database on disk.", stats.Bytes, nil)
}
