/* Arm's MPS2 board with the AN385 image (Cortex-M3). For another part, change the two regions. */
MEMORY
{
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 4M
}

ENTRY(reset)

SECTIONS
{
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH

    .data : ALIGN(8) { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > RAM AT > FLASH
    data_image = LOADADDR(.data);

    .bss (NOLOAD) : ALIGN(8) { bss_start = .; *(.bss*) *(COMMON) . = ALIGN(8); bss_end = .; } > RAM

    /* The C library's heap starts here. Only the host program's input and output use it. */
    end = .;
    stack_top = ORIGIN(RAM) + LENGTH(RAM);

    /* No constructors are run. */
    /DISCARD/ : { *(.init_array*) *(.fini_array*) }
}
