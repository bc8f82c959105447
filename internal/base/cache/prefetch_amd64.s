#include "textflag.h"

// func Prefetch(address, stride uintptr, count int)
TEXT ·Prefetch(SB), NOSPLIT, $0-24
	MOVQ address+0(FP), AX
	MOVQ stride+8(FP), DX
	MOVQ count+16(FP), CX

next:
	PREFETCHT0 (AX)
	ADDQ DX, AX
	DECQ CX
	JG   next
	RET
