package server_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"os"
	"time"

	"example.com/redigo/step01-tcp-echo/server"
)

func ExampleListen() {
	srv, err := server.Listen(server.Config{Bind: "127.0.0.1", Port: 0})
	if err != nil {
		log.Fatal(err)
	}
	addr := srv.Addr().(*net.TCPAddr)
	_, err = server.Listen(server.Config{Bind: "127.0.0.1", Port: addr.Port})
	fmt.Println("second server:", errors.Unwrap(err))

	conn, err := net.Dial("tcp", addr.String())
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()
	fmt.Println("client: connected")
	fmt.Println("close:", srv.Close())
	// Output:
	// second server: bind: address already in use
	// client: connected
	// close: <nil>
}

func Example() {
	srv, err := server.Listen(server.Config{Bind: "127.0.0.1", Port: 0})
	if err != nil {
		log.Fatal(err)
	}
	defer srv.Close()

	// Nobody is accepting yet, and still the client connects and sends.
	conn, err := net.Dial("tcp", srv.Addr().String())
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()
	fmt.Fprint(conn, "one")
	fmt.Fprint(conn, "two")
	fmt.Println("sent:", conn.(*net.TCPConn).CloseWrite())

	go func() { _ = srv.Serve() }()
	// ReadAll returns only when the server closes the connection, or time is up.
	_ = conn.SetDeadline(time.Now().Add(5 * time.Second))
	reply, err := io.ReadAll(conn)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		fmt.Println("the server has not closed the connection")
	}
	fmt.Printf("received: %q %v\n", reply, err)
	// Output:
	// sent: <nil>
	// received: "onetwo" <nil>
}
