// Right result: the finding names the element that is stuck, and not its mirror image.
// expect: reported
// says: `r.ways\[0\].is_dirty` is always 0
// needs: slang
module ways (input clk, input rst, input write, input [3:0] tag, output [2:0] dirty, output [3:0] last_tag, output is_busy);
  typedef struct { logic [3:0] tag; logic is_dirty; } way_t;
  typedef struct { logic is_busy; way_t ways [0:2]; logic [3:0] last_tag; } state_t;
  state_t r;
  always_ff @(posedge clk) begin
    r.is_busy <= write;
    r.last_tag <= r.ways[0].tag ^ r.ways[1].tag ^ r.ways[2].tag;
    r.ways[0].tag <= tag;
    r.ways[1].tag <= tag + 1;
    r.ways[2].tag <= tag + 2;
    if (rst || write) r.ways[0].is_dirty <= 0;
    else if (write && tag[0]) r.ways[0].is_dirty <= 1;
    r.ways[1].is_dirty <= tag[1];
    r.ways[2].is_dirty <= tag[2];
  end
  assign dirty = {r.ways[2].is_dirty, r.ways[1].is_dirty, r.ways[0].is_dirty};
  assign last_tag = r.last_tag;
  assign is_busy = r.is_busy;
endmodule
