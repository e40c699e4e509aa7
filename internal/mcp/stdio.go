package mcp

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
)

// lastReplies is how long the requests in hand may take once the input has ended.
const lastReplies = 10 * time.Second

// Serve speaks to one client, a message to a line, until the input or ctx ends.
func Serve(ctx context.Context, server *sdk.Server, in io.ReadCloser, out io.WriteCloser) error {
	return server.Run(ctx, &draining{transport: &sdk.IOTransport{Reader: in, Writer: out}, stop: ctx.Done()})
}

// draining holds back the end of the input until the requests are answered. The SDK would drop them, and
// a script that pipes its requests in would get nothing.
type draining struct {
	sdk.Connection
	transport sdk.Transport
	stop      <-chan struct{}
	pending   sync.Map // the ids of the requests in hand
}

func (d *draining) Connect(ctx context.Context) (_ sdk.Connection, err error) {
	d.Connection, err = d.transport.Connect(ctx)
	return d, err
}

func (d *draining) Read(ctx context.Context) (jsonrpc.Message, error) {
	message, err := d.Connection.Read(ctx)
	if request, ok := message.(*jsonrpc.Request); ok && request.IsCall() && request.Method != "subscriptions/listen" {
		d.pending.Store(request.ID, true)
	}
	for deadline := time.Now().Add(lastReplies); errors.Is(err, io.EOF) && d.busy() && time.Now().Before(deadline); {
		select {
		case <-time.After(10 * time.Millisecond):
		case <-d.stop:
			return nil, err
		}
	}
	return message, err
}

func (d *draining) Write(ctx context.Context, message jsonrpc.Message) error {
	if response, ok := message.(*jsonrpc.Response); ok {
		defer d.pending.Delete(response.ID)
	}
	return d.Connection.Write(ctx, message)
}

func (d *draining) busy() bool {
	for range d.pending.Range {
		return true
	}
	return false
}
