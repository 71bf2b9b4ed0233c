//! TREND: FITS A PARABOLA TO A FERRY'S FUEL USE, BY LEAST SQUARES
//! A ROW OF POWERS FOR EACH SPEED, MEASURED FROM 12 KNOTS

mod source_map;
use rekindle_runtime::basic::{
    Data, Datum, Host, Matrix, Result, Terminal, Vector, power, real, sqr,
};

use Datum::Number;

const DATA: &[(u16, &[Datum])] = &[(
    120,
    &[
        Number(6.0),
        Number(41.0),
        Number(8.0),
        Number(52.0),
        Number(10.0),
        Number(71.0),
        Number(12.0),
        Number(98.0),
        Number(14.0),
        Number(136.0),
        Number(16.0),
        Number(181.0),
        Number(18.0),
        Number(239.0),
    ],
)];

pub struct Trend {
    terminal: Terminal,
    data: Data,
}

impl Trend {
    pub fn new(host: &Host) -> Self {
        Self { terminal: Terminal::new(host), data: Data::new(DATA) }
    }

    pub fn run(&mut self) -> Result<()> {
        let _session = self.terminal.session();
        let mut c = Vector::<3>::new();
        let mut f = Vector::<7>::new();
        let mut n = Matrix::<3, 3>::new();
        let mut r = Vector::<3>::new();
        let mut t = Matrix::<3, 7>::new();
        let mut v = Matrix::<3, 3>::new();
        let mut x = Matrix::<7, 3>::new();
        let mut y = Vector::<7>::new();
        for i in 1..=7 {
            let k = self.data.number();
            y[i] = self.data.number();
            for j in 1..=3 {
                x[(i, j)] = real(1);
                if j != 1 {
                    x[(i, j)] = power(k - 12, j - 1);
                }
            }
        }
        // SOLVE THE NORMAL EQUATIONS
        t.set(x.transposed());
        n.set(&t * &x);
        v.set(n.inverse());
        r.set(&t * &y);
        c.set(&v * &r);
        self.terminal.put("NORMAL MATRIX").lines(1).end_line()?;
        self.terminal.output().matrix(&n).done()?;
        self.terminal.print_line("COEFFICIENTS")?;
        self.terminal.using("3(4D.3D)").matrix(&c).end_line()?;
        f.set(&x * &c);
        f.set(&y - &f);
        self.terminal.output()
            .lines(1)
            .put("KNOTS")
            .zone()
            .put("LITRES/HOUR")
            .zone()
            .print_line("RESIDUAL")?;
        let mut e = real(0);
        for i in 1..=7 {
            self.terminal.put(x[(i, 2)] + 12).zone().put(y[i]).zone().print_line(f[i])?;
            e += power(f[i], 2);
        }
        self.terminal.output().lines(1).put("STANDARD ERROR").print_line(sqr(e / 4))
    }
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, |host| Trend::new(host).run())
}
