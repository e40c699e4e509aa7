package ipc

import (
	"context"
	"errors"
	"net"
	"net/http"
	"time"
)

// Address begins the URL of every request.
const Address = "http://keytrail"

// greetTime is how long a process that is alive may take to say so.
const greetTime = 5 * time.Second

// A Conn is a command's connection to the holder.
type Conn = http.ClientConn

func protocols() *http.Protocols {
	p := new(http.Protocols)
	p.SetUnencryptedHTTP2(true)
	return p
}

// greet makes sure that the holder has taken the connection. Until then it may leave at any moment, and
// a request that failed could not safely be sent again.
func greet(ctx context.Context, c net.Conn) (*Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, greetTime)
	defer cancel()
	transport := &http.Transport{
		Protocols: protocols(), DisableCompression: true,
		DialContext: func(context.Context, string, string) (net.Conn, error) { return c, nil },
	}
	conn, err := transport.NewClientConn(ctx, "http", "keytrail:80")
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	hello, err := http.NewRequestWithContext(ctx, http.MethodHead, Address+"/healthz", nil)
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	reply, err := conn.RoundTrip(hello)
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, reply.Body.Close()
}
