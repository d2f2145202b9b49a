// The paper's four operations and their callbacks, through the C library and cgo.
//
//	go run . aardvark
package main

/*
#cgo pkg-config: dynhuff
#include <dynhuff.h>

int transmit(void *user, unsigned int bit);
int receive(void *user);
*/
import "C"

import (
	"fmt"
	"log"
	"os"
	"runtime/cgo"
	"unsafe"
)

// The bits that have been sent and not yet received, as the characters 0 and 1.
type channel struct{ bits []byte }

// C may not be given Go memory that has pointers in it, so the callbacks get a handle instead.
func channelOf(user unsafe.Pointer) *channel {
	return (*cgo.Handle)(user).Value().(*channel)
}

//export transmit
func transmit(user unsafe.Pointer, bit C.uint) C.int {
	line := channelOf(user)
	line.bits = append(line.bits, '0'+byte(bit))
	return 0
}

//export receive
func receive(user unsafe.Pointer) C.int {
	line := channelOf(user)
	if len(line.bits) == 0 {
		return C.DYNHUFF_RECEIVE_END
	}
	bit := line.bits[0] - '0'
	line.bits = line.bits[1:]
	return C.int(bit)
}

func check(status C.dynhuff_status) C.dynhuff_status {
	if status < 0 {
		log.Fatal(C.GoString(C.dynhuff_status_message(status)))
	}
	return status
}

func sendMessage(message string, user unsafe.Pointer) {
	var coder *C.dynhuff_coder
	check(C.dynhuff_initialize(26, nil, &coder))
	defer C.dynhuff_free(coder)
	for _, character := range message {
		letter := C.uint32_t(character - 'a')
		check(C.dynhuff_encode_and_transmit(coder, letter, C.dynhuff_transmit_fn(C.transmit), user))
		check(C.dynhuff_update(coder, letter))
	}
}

func receiveMessage(user unsafe.Pointer) string {
	var coder *C.dynhuff_coder
	check(C.dynhuff_initialize(26, nil, &coder))
	defer C.dynhuff_free(coder)
	var message []byte
	var letter C.uint32_t
	callback := C.dynhuff_receive_fn(C.receive)
	for check(C.dynhuff_receive_and_decode(coder, callback, user, &letter)) != C.DYNHUFF_END {
		message = append(message, 'a'+byte(letter))
		check(C.dynhuff_update(coder, letter))
	}
	return string(message)
}

func main() {
	message := "aardvark"
	if len(os.Args) > 1 {
		message = os.Args[1]
	}
	line := &channel{}
	handle := cgo.NewHandle(line)
	defer handle.Delete()
	sendMessage(message, unsafe.Pointer(&handle))
	fmt.Println(string(line.bits))
	fmt.Println(receiveMessage(unsafe.Pointer(&handle)))
}
