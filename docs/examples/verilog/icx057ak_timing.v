// A timing generator for the ICX057AK: PAL, field readout, and a shutter in whole lines.
// The widths are the data sheet's. It has no timing chart, so the places in the line are our own.
`timescale 1ns / 1ps
`default_nettype none

module icx057ak_timing #(
    parameter [9:0] EXPOSURE_LINES = 62  // 13 to 311; 62 is 1/250 s
) (
    input wire clk,  // 56.75 MHz: six clocks a pixel
    // For an inverting vertical driver, so low holds charge, reads out or drains.
    output wire xv1, xv2, xv3, xv4, xsg1, xsg2, xsub,
    output wire h1, h2, rg, hd, vd
);
    localparam [11:0] LINE_CLOCKS = 3632;  // 64 us
    localparam [11:0] LINE_PIXELS = 16 + 7 + 500 + 30;  // dummy, black, effective, black
    localparam [11:0] H_START = LINE_CLOCKS - 6 * LINE_PIXELS;  // after a rest of 5.5 us
    localparam [11:0] XSG_START = 1664, XSG_CLOCKS = 144;  // 2.5 us
    localparam [11:0] XSUB_START = 100, XSUB_CLOCKS = 96;  // 1.7 us
    localparam [9:0] READOUT_LINE = 12;

    reg [11:0] x = 0;  // clocks since HD fell
    reg [9:0] line = 0;  // lines since the one in which VD fell
    reg odd_field = 1;
    reg [2:0] pixel_phase = 0;
    wire [9:0] field_lines = odd_field ? 313 : 312;

    always @(posedge clk) begin
        x <= x == LINE_CLOCKS - 1 ? 0 : x + 1;
        pixel_phase <= x < H_START || pixel_phase == 5 ? 0 : pixel_phase + 1;
        if (x == LINE_CLOCKS - 1) begin
            line <= line == field_lines - 1 ? 0 : line + 1;
            if (line == field_lines - 1) odd_field <= !odd_field;
        end
    end

    // The potential well moves on by one of its eight places every 32 clocks, or 564 ns. For a
    // readout it goes to where it joins the two rows that the field mixes, and comes back.
    reg [2:0] place = 0;
    wire reads = line == READOUT_LINE;
    wire [6:0] step = x[11:5];
    wire transfers = step >= 1 && step <= 8;
    wire leaves = reads && step <= 50 && step >= (odd_field ? 48 : 50);
    wire returns = reads && step >= 58 && step <= (odd_field ? 60 : 58);

    always @(posedge clk)
        if (x[4:0] == 0) begin
            if (transfers || (odd_field ? returns : leaves)) place <= place + 1;
            if (odd_field ? leaves : returns) place <= place - 1;
        end

    reg [3:0] holding;  // phases 4, 3, 2 and 1
    always @*
        case (place)
            0: holding = 4'b0011;
            1: holding = 4'b0111;  // the even field reads here
            2: holding = 4'b0110;
            3: holding = 4'b1110;
            4: holding = 4'b1100;
            5: holding = 4'b1101;  // the odd field reads here
            6: holding = 4'b1001;
            7: holding = 4'b1011;
        endcase

    wire readout = reads && x >= XSG_START && x < XSG_START + XSG_CLOCKS;
    wire drains = line > READOUT_LINE && line <= field_lines + READOUT_LINE - EXPOSURE_LINES;
    wire h_runs = x >= H_START;
    wire [10:0] half_line = {line, x >= LINE_CLOCKS / 2};
    wire shutter = drains && x >= XSUB_START && x < XSUB_START + XSUB_CLOCKS;
    // VD is low for 7.5 lines. In the odd field it falls in mid-line.
    wire in_vd = odd_field ? half_line >= 1 && half_line <= 15 : half_line <= 14;

    // The outputs come from registers, so that they have no glitches.
    reg [6:0] vertical = 7'b1100_111;
    reg [4:0] horizontal = 5'b100_11;
    assign {xv4, xv3, xv2, xv1, xsg1, xsg2, xsub} = vertical;
    assign {h1, h2, rg, hd, vd} = horizontal;

    wire h2_high = h_runs && pixel_phase >= 3;
    wire resets = h_runs && pixel_phase == 0;

    always @(posedge clk) begin
        vertical <= ~{holding, readout, readout, shutter};
        horizontal <= {!h2_high, h2_high, resets, x >= 364, !in_vd};
    end
endmodule
