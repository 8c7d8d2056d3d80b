# Ways to call and to return, without a library. Comments count the instructions of each run.
        .text
        .globl  _start
_start: mov     $3, %edi
        call    count_down
        mov     $5, %edi
        call    count_down
        mov     $4, %edi
        call    recurse
        call    hand_over
        call    catch
        call    request
        call    arithmetic
        call    signal_self
        call    quit

count_down:                             # 2 N + 1
        dec     %edi
        jnz     count_down
        ret

recurse:                                # 4 (N - 1) + 3
        dec     %edi
        jz      1f
        call    recurse
1:      ret

hand_over:                              # 2, and those of take_over
        nop
        jmp     take_over
take_over:                              # 3
        call    leaf
        ret
leaf:   ret

catch:  mov     %rsp, %rbx
        call    throw
caught: call    leaf
        ret
throw:                                  # 2, and the call that shows that it is over
        mov     %rbx, %rsp
        jmp     caught

request:                                # 2: valgrind takes the first five as one
        rol     $3, %rdi
        rol     $13, %rdi
        rol     $61, %rdi
        rol     $51, %rdi
        xchg    %rcx, %rcx
        ret

        .balign 64
arithmetic:                             # one chain, in one block
        xor     %edx, %edx
        mov     $7, %eax
        imul    %eax, %eax
        div     %eax
        cvtsi2sd %eax, %xmm0
        addsd   %xmm0, %xmm0
        sqrtsd  %xmm0, %xmm0
        ret

signal_self:                            # 22, and those of the handler and the restorer
        lea     handler(%rip), %rax
        lea     restorer(%rip), %rcx
        push    $0                      # a struct sigaction, with SA_RESTORER
        push    %rcx
        push    $0x04000000
        push    %rax
        mov     $13, %eax               # rt_sigaction(SIGUSR1, that, NULL, 8)
        mov     $10, %edi
        mov     %rsp, %rsi
        xor     %edx, %edx
        mov     $8, %r10d
        syscall
        mov     $39, %eax               # getpid
        syscall
        mov     %eax, %edi
        mov     $10, %esi
        mov     $62, %eax               # kill(that, SIGUSR1)
        syscall
        mov     $24, %eax               # sched_yield, by when it has arrived
        syscall
        add     $32, %rsp
        ret
handler:                                # 3
        call    leaf
        ret
restorer:                               # 2
        mov     $15, %eax               # rt_sigreturn
        syscall

quit:                                   # 3
        mov     $60, %eax
        xor     %edi, %edi
        syscall

unused: ret

        .section .note.GNU-stack, "", @progbits
