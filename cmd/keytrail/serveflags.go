package main

import (
	"crypto/tls"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"path"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail/api"
)

type serveFlags struct {
	options                   api.Options
	addr                      string
	public                    bool
	readKeyFile, writeKeyFile string
	certFile, keyFile         string
	logFormat, logLevel       *choice
}

func addServeFlags(cmd *cobra.Command) *serveFlags {
	f, flags := &serveFlags{options: api.Options{Limits: api.DefaultLimits()}}, cmd.Flags()
	o, limits := &f.options, &f.options.Limits
	flags.StringVar(&f.addr, "addr", "127.0.0.1:7700", "the `address` to listen on")
	flags.BoolVar(&o.ReadOnly, "read-only", false, "refuse every write, but still follow the files")
	flags.BoolVar(&f.public, "public", false, "let other machines read without a key")
	flags.StringVar(&f.readKeyFile, "read-key-file", "", "the `file` that holds the read key")
	flags.StringVar(&f.writeKeyFile, "write-key-file", "", "the `file` that holds the write key")
	flags.StringVar(&f.certFile, "tls-cert", "", "the PEM `file` of the certificate for HTTPS")
	flags.StringVar(&f.keyFile, "tls-key", "", "the PEM `file` of its private key")
	flags.StringSliceVar(&o.Hosts, "allow-host", nil, "the host `names` by which clients reach the server")
	flags.StringSliceVar(&o.Origins, "allow-origin", nil, "the `origins` of other web sites that may call the API, or *")
	flags.StringVar(&o.Prefix, "prefix", "", "the `path` under which a proxy passes requests on")
	flags.Var((*size)(&limits.Body), "max-body", "the largest body of a request")
	flags.Var((*duration)(&limits.QueryTime), "timeout", "the longest time for a search or query")
	flags.Var((*size)(&limits.QueryMemory), "query-memory", "the most memory for a SPARQL request")
	flags.Var((*count)(&limits.Heavy), "max-queries", "the most heavy queries at once")
	flags.Var((*duration)(&limits.Stall), "client-timeout", "the longest that a client may stall")
	flags.BoolVar(&o.Pprof, "pprof", false, "serve profiles under /debug/pprof/")
	f.logFormat = addChoice(cmd, flags, "log-format", "how to log", "text", "json")
	f.logLevel = addChoice(cmd, flags, "log-level", "how much to log", "info", "debug", "warn", "error")
	return f
}

func (f *serveFlags) logger(w io.Writer) *slog.Logger {
	var level slog.Level
	_ = level.UnmarshalText([]byte(f.logLevel.value)) // one of its own names
	if f.logFormat.value == "json" {
		return slog.New(slog.NewJSONHandler(w, &slog.HandlerOptions{Level: level}))
	}
	return slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{Level: level}))
}

// listen opens the address, once it is sure that the protection suits it.
func (f *serveFlags) listen() (_ net.Listener, _ api.Options, err error) {
	addr, err := net.ResolveTCPAddr("tcp", f.addr)
	if err != nil {
		return nil, f.options, misuse("--addr takes HOST:PORT, such as 127.0.0.1:7700: %v", err)
	}
	options, err := f.protection(addr)
	if err != nil {
		return nil, options, err
	}
	secure, err := f.tls()
	if err != nil {
		return nil, options, err
	}
	listener, err := net.Listen("tcp", addr.String())
	if err != nil {
		return nil, options, fmt.Errorf("%w; choose another address with --addr", err)
	}
	if secure != nil {
		listener = tls.NewListener(listener, secure)
	}
	return listener, options, nil
}

// protection returns the options for an address.
func (f *serveFlags) protection(addr *net.TCPAddr) (o api.Options, err error) {
	o = f.options
	if o.ReadKey, err = readKey("KEYTRAIL_READ_KEY", f.readKeyFile); err != nil {
		return o, err
	}
	if o.WriteKey, err = readKey("KEYTRAIL_WRITE_KEY", f.writeKeyFile); err != nil {
		return o, err
	}
	if o.Exposed = !addr.IP.IsLoopback(); !o.Exposed || o.ReadKey != "" {
		return o, nil
	}
	if !f.public {
		return o, misuse("other machines can reach %s; set $KEYTRAIL_READ_KEY, or pass --public to let anyone read", f.addr)
	}
	if name, err := os.Hostname(); err == nil {
		o.Hosts = append(o.Hosts, name)
	}
	return o, nil
}

// readKey has no flag for the key itself, which any user of the machine could read in the process list.
func readKey(variable, file string) (string, error) {
	key, source := os.Getenv(variable), "$"+variable
	if file != "" {
		text, err := os.ReadFile(file)
		if err != nil {
			return "", fmt.Errorf("read a key: %w", err)
		}
		key, source = string(text), file
	} else if key == "" {
		return "", nil
	}
	if key = strings.TrimSpace(key); key == "" || strings.ContainsAny(key, "\r\n") {
		return "", fmt.Errorf("%s must hold a key on one line", source)
	}
	return key, nil
}

func (f *serveFlags) tls() (*tls.Config, error) {
	if f.certFile == "" && f.keyFile == "" {
		return nil, nil
	}
	if f.certFile == "" || f.keyFile == "" {
		return nil, misuse("HTTPS needs both --tls-cert and --tls-key")
	}
	pair, err := tls.LoadX509KeyPair(f.certFile, f.keyFile)
	if err != nil {
		return nil, fmt.Errorf("load the certificate: %w", err)
	}
	return &tls.Config{Certificates: []tls.Certificate{pair}, NextProtos: []string{"h2", "http/1.1"}}, nil
}

// url returns the address of the page.
func (f *serveFlags) url(addr net.Addr) string {
	scheme := "http://"
	if f.certFile != "" {
		scheme = "https://"
	}
	return scheme + path.Join(addr.String(), f.options.Prefix) + "/"
}
