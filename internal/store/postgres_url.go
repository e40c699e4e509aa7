package store

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// errMalformed does not quote the URL, since any part of a malformed one may be the password.
var errMalformed = errors.New("the database's URL is malformed, or names a file that cannot be read; write it as " +
	"postgres://USER:PASSWORD@HOST:PORT/DATABASE?OPTION=VALUE, with %40 for @, %2F for /, %3F for ?, %23 for # and %25 for %")

// textOption matches the options whose value may hold an @. Any other @ but the first is likely the end
// of a password that was not escaped.
var textOption = regexp.MustCompile(`[?&](user|password|dbname|host|options|passfile|ssl\w+|\w*application_name)=[^&]*`)

// parseURL reads a URL as libpq does. What pgx does not know of libpq's options it would send to the server
// as settings, so each of those is honoured here, or refused by name.
func parseURL(address string) (*pgxpool.Config, error) {
	scheme, rest, _ := strings.Cut(address, "://")
	if scheme != "postgres" && scheme != "postgresql" {
		return nil, errors.New("a database's URL must begin with postgres:// or postgresql://")
	}
	if authority, path, found := strings.Cut(rest, "/"); found {
		rest = authority + "/" + textOption.ReplaceAllString(path, "")
	}
	config, err := pgxpool.ParseConfig(address)
	if last := strings.LastIndex(rest, "@"); err != nil || strings.ContainsAny(rest[:max(last, 0)], "@/?#") {
		return nil, errMalformed
	}
	conn := &config.ConnConfig.Config
	if addrs := cmp.Or(conn.RuntimeParams["hostaddr"], os.Getenv("PGHOSTADDR")); addrs != "" && isSocket(conn.Host) {
		if _, again := optionsOf(address)["host"]; !again {
			return parseURL(withOption(address, "host", addrs)) // no host was named, and pgx has assumed a socket
		}
	}
	conn.ConnectTimeout = cmp.Or(conn.ConnectTimeout, patience)
	config.PingTimeout = cmp.Or(config.PingTimeout, patience)
	config.MaxConns = max(config.MaxConns, 4) // a check holds a writer and a reader, beside the follower

	options := libpqOptions(conn.RuntimeParams)
	if err := errors.Join(options.refuse(), options.dial(conn), options.lookUp(conn), options.limitTLS(conn)); err != nil {
		return nil, err
	}
	// A pool such as PgBouncer takes few parameters at the start, so the others are set afterwards.
	conn.RuntimeParams = map[string]string{
		"client_encoding":  "UTF8",
		"application_name": cmp.Or(options.take("application_name"), options.take("fallback_application_name"), "keytrail"),
	}
	if flags := options.take("options"); flags != "" {
		conn.RuntimeParams["options"] = flags
	}
	options.take("client_encoding")
	options["search_path"] = "keytrail"
	conn.AfterConnect = func(ctx context.Context, c *pgconn.PgConn) error { return c.Exec(ctx, settingsScript(options)).Close() }
	return config, nil
}

// timeouts are the server's limits that a bulk load, or a writer who waits for one, would exceed. They
// are lifted, as pg_dump lifts them.
func timeouts() []string {
	return []string{"idle_in_transaction_session_timeout", "idle_session_timeout", "lock_timeout", "statement_timeout", "transaction_timeout"}
}

// settingsScript sets our defaults, where the server knows them and the option "options" has not chosen
// otherwise, and then the given settings.
func settingsScript(given map[string]string) string {
	// With these keep-alives, a writer whose machine has vanished loses its lock within half a minute.
	defaults := "('jit', 'off'), ('tcp_keepalives_idle', '10'), ('tcp_keepalives_interval', '5'), ('tcp_keepalives_count', '3')"
	for _, name := range timeouts() {
		defaults += fmt.Sprintf(", ('%s', '0')", name)
	}
	var s script
	s.add("SELECT set_config(name, value, false) FROM (VALUES %s) d (name, value) JOIN pg_settings USING (name) WHERE source <> 'client'", defaults)
	for _, name := range slices.Sorted(maps.Keys(given)) {
		s.add("SELECT set_config(%s, %s, false)", literal(name), literal(given[name]))
	}
	return s.String()
}

func literal(text string) string {
	return "E'" + strings.NewReplacer(`'`, `''`, `\`, `\\`).Replace(text) + "'"
}

func isSocket(host string) bool {
	network, _ := pgconn.NetworkAddress(host, 0)
	return network == "unix"
}

// optionsOf returns the query of a URL that pgx has accepted. Unlike in a form, + is no space.
func optionsOf(address string) map[string]string {
	options := map[string]string{}
	_, query, _ := strings.Cut(address, "?")
	for pair := range strings.SplitSeq(query, "&") {
		if name, value, ok := strings.Cut(pair, "="); ok {
			name, _ = url.PathUnescape(name)
			options[name], _ = url.PathUnescape(value)
		}
	}
	return options
}

func withOption(address, name, value string) string {
	separator := "&"
	if !strings.Contains(address, "?") {
		separator = "?"
	}
	return strings.TrimSuffix(address, "&") + separator + name + "=" + url.PathEscape(value)
}

// variableOf returns the environment variable from which libpq takes an option, or "".
func variableOf(option string) string {
	if !slices.Contains(inEnvironment(), option) {
		return ""
	}
	return "PG" + strings.ToUpper(strings.ReplaceAll(option, "_", ""))
}

// inEnvironment lists the options that have such a variable and decide where and how safely to connect.
func inEnvironment() []string {
	return strings.Fields(`channel_binding gssencmode hostaddr options require_auth requirepeer requiressl service
		ssl_max_protocol_version ssl_min_protocol_version sslcert sslcertmode sslcrl sslcrldir sslkey sslmode
		sslnegotiation sslpassword sslrootcert sslsni target_session_attrs`)
}

// libpqOptions are the options of a URL that are yet to be dealt with.
type libpqOptions map[string]string

// take removes an option and returns its value, or else that of its environment variable.
func (o libpqOptions) take(name string) string {
	value, given := o[name]
	delete(o, name)
	if !given {
		return os.Getenv(variableOf(name))
	}
	return value
}

// refuse takes the options that pgx cannot honour. Each passes only with a value that asks for nothing.
func (o libpqOptions) refuse() error {
	harmless := map[string][]string{
		"gssencmode": {"disable", "prefer"}, "gssdelegation": {"0"}, "gsslib": nil, "load_balance_hosts": {"disable"},
		"replication": {"0", "false", "no", "off"}, "requirepeer": nil, "requiressl": {"0"}, "sslcompression": {"0"},
		"sslcrl": nil, "sslcrldir": nil, "sslkeylogfile": nil, "scram_client_key": nil, "scram_server_key": nil,
		"oauth_issuer": nil, "oauth_client_id": nil, "oauth_client_secret": nil, "oauth_scope": nil,
	}
	for _, name := range slices.Sorted(maps.Keys(harmless)) {
		if value := o.take(name); value != "" && !slices.Contains(harmless[name], value) {
			return fmt.Errorf("keytrail cannot honour the connection option %s; take it from the URL or the environment", name)
		}
	}
	return nil
}

// dial takes the options of TCP.
func (o libpqOptions) dial(conn *pgconn.Config) (err error) {
	number := func(name string, otherwise int) int {
		text := o.take(name)
		n, failure := strconv.ParseUint(cmp.Or(text, strconv.Itoa(otherwise)), 10, 31)
		if failure != nil {
			err = fmt.Errorf("the connection option %s takes a whole number", name)
		}
		return int(n)
	}
	const probeSeconds = int(silence / 10 / time.Second)
	dialer := &net.Dialer{
		Timeout: conn.ConnectTimeout, KeepAlive: -1,
		KeepAliveConfig: net.KeepAliveConfig{ // to libpq 0 means the system's default, and to Go -1 does
			Enable:   number("keepalives", 1) != 0,
			Idle:     cmp.Or(time.Duration(number("keepalives_idle", probeSeconds))*time.Second, -1),
			Interval: cmp.Or(time.Duration(number("keepalives_interval", probeSeconds))*time.Second, -1),
			Count:    cmp.Or(number("keepalives_count", 9), -1),
		},
		Control: limitSilence(number("tcp_user_timeout", int(silence.Milliseconds()))),
	}
	conn.DialFunc = dialer.DialContext
	return err
}

// endpoints returns each host with its port once, in the order in which they are tried.
func endpoints(conn *pgconn.Config) (hosts, ports []string) {
	for _, f := range append([]*pgconn.FallbackConfig{{Host: conn.Host, Port: conn.Port}}, conn.Fallbacks...) {
		port, last := strconv.Itoa(int(f.Port)), len(hosts)-1
		if last < 0 || hosts[last] != f.Host || ports[last] != port { // pgx lists a host with TLS and without
			hosts, ports = append(hosts, f.Host), append(ports, port)
		}
	}
	return hosts, ports
}

// lookUp takes hostaddr, which gives the address of each host. The host's name still serves for TLS.
func (o libpqOptions) lookUp(conn *pgconn.Config) error {
	list := o.take("hostaddr")
	if list == "" {
		return nil
	}
	hosts, _ := endpoints(conn)
	addrs, known := strings.Split(list, ","), map[string][]string{}
	if len(addrs) != len(hosts) || slices.ContainsFunc(hosts, isSocket) {
		return errors.New("the connection option hostaddr needs one address for each host, and none may be a socket")
	}
	for i, addr := range addrs {
		if _, err := netip.ParseAddr(addr); err == nil {
			known[hosts[i]] = append(known[hosts[i]], addr)
		} else if addr != "" {
			return errors.New("the connection option hostaddr takes IP addresses")
		}
	}
	resolve := conn.LookupFunc
	conn.LookupFunc = func(ctx context.Context, host string) ([]string, error) {
		if known[host] != nil {
			return known[host], nil
		}
		return resolve(ctx, host)
	}
	return nil
}

// limitTLS takes the bounds on the version of TLS.
func (o libpqOptions) limitTLS(conn *pgconn.Config) error {
	versions := map[string]uint16{"": 0, "tlsv1": tls.VersionTLS10, "tlsv1.1": tls.VersionTLS11, "tlsv1.2": tls.VersionTLS12, "tlsv1.3": tls.VersionTLS13}
	least, knownLeast := versions[strings.ToLower(o.take("ssl_min_protocol_version"))]
	most, knownMost := versions[strings.ToLower(o.take("ssl_max_protocol_version"))]
	if !knownLeast || !knownMost {
		return errors.New("the connection options ssl_min_protocol_version and ssl_max_protocol_version take TLSv1 to TLSv1.3")
	}
	for _, f := range append([]*pgconn.FallbackConfig{{TLSConfig: conn.TLSConfig}}, conn.Fallbacks...) {
		if f.TLSConfig != nil {
			f.TLSConfig.MinVersion, f.TLSConfig.MaxVersion = cmp.Or(least, f.TLSConfig.MinVersion), most
		}
	}
	return nil
}
